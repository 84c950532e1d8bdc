#pragma once
#include <stddef.h>

/* Leaves for the monitor with the status in D0. */
void exit(int status) __attribute__((noreturn));
