"""What every stage may need of the process: the clock, the cores, the compiler and whole files."""
