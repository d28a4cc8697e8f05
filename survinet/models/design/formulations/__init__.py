"""The design problem as mathematical programs: by cuts, by flows, and in Pyomo."""
