"""One thread's simulated annealing: a plan and a rule of acceptance go in, and the plan that it walks to comes out."""
