"""The tables and columns that describe a network: sites, lanes and today's sources."""
