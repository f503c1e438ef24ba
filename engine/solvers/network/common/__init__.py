"""What the search at free sites and the search among listed sites share.

`rules` holds what the planner allows, and `pricing` what deliveries and warehouses cost.
`obstacles` proves a request impossible without a search, and `refusals` holds every reason for a
refusal with its words. The rest are tools: `capacity` gives retailers sources with room, `programs`
calls HiGHS, `clock` keeps the time limit, and `curve` keeps the best profit for each number of
warehouses.
"""
