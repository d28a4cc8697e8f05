"""The clock, the threads and Ctrl-C."""
