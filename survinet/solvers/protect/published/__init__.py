"""The algorithms of Keslassy and Orda, "Establishing Multiple Survivable Connections"."""
