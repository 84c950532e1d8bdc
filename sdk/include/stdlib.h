#pragma once
#include <stddef.h>

/* Leaves for the monitor, even from user state, with the status in D0. */
void exit(int status) __attribute__((noreturn));
