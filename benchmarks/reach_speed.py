"""How long a 14 s snake manoeuvre takes: loading, control, dynamics and both hull checks."""

from dataclasses import replace

from reach_cases import OURS, snake_case
from timing import median_seconds, report

if __name__ == "__main__":
    damped = replace(OURS, thruster_damping=True)
    report("14 s snake manoeuvre", median_seconds(lambda: snake_case(damped)), "s", 1.0)
