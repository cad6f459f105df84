"""Simulated studies. Each sampler gives M, R and S for a chunk of runs."""
