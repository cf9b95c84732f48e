"""Tunes simulated annealing with Optuna, and judges the result on other instances. Usage: tune.py [SETTINGS]

It needs `pip install optuna`. A function of your own can stand in place of "sa".
"""

import sys

import optuna

import tourbench

TRAINING = {"generate": "uniform", "cities": 100, "count": 20, "seed": 1}
TEST = {"generate": "uniform", "cities": 100, "count": 50, "seed": 2}
EVALUATIONS = 50_000


def mean_length(trial: optuna.Trial) -> float:
    params = {
        "start_temperature": trial.suggest_float("start_temperature", 0.1, 10, log=True),
        "end_temperature": trial.suggest_float("end_temperature", 0.001, 0.1, log=True),
        "neighbours": trial.suggest_int("neighbours", 3, 30),
    }
    return float(tourbench.evaluate("sa", TRAINING, params=params, evaluations=EVALUATIONS)["length"].mean())


def main(settings: str = "100") -> None:
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=1))
    study.optimize(mean_length, n_trials=int(settings))
    # The best value of a study is partly luck, so the claim rests on instances that it has never seen.
    tourbench.run(
        TEST,
        {"tuned": {"algorithm": "sa", "params": study.best_params}, "default": "sa"},
        compare=[["tuned", "default"]],
        trials=2,
        evaluations=EVALUATIONS,
        out="results/optuna",
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
