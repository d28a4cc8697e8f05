"""A seeded campaign of random tiny problems, each against exhaustive search or an independent model.

Each kind has a module whose ``draw(rng)`` returns a :class:`~tests.campaign.trial.Trial`. A new option, method or bound
joins the campaign there. ``python3 run_tests.py --campaign --help`` says how to run it for as long as wanted.
"""
