//! The DCI display card, its 40-815 controller and a reference driver.
