"""Ball arithmetic: each value comes with a radius that is proved to hold the true one."""
