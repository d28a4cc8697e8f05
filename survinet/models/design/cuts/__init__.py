"""The cut formulation: its rows, how violated ones are found, and how links outside the model are priced."""
