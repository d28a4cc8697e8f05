"""Branch-and-cut for small 0-1 programs under dense cuts, where a general solver spends its time on overheads."""
