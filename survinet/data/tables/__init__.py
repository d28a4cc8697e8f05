"""The tables that users keep: links, sites, requirements, demands and faults."""
