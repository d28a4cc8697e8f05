"""The published heuristics, kept faithful to serve as baselines. docs/heuristics.md lists each departure."""
