"""The accounts that a bank asks for. A balance is that at each year's end, from t = 0. None earns interest."""

import numpy as np

from wattwert.arrays import Floats, floats


def debt_service_reserve_eur(service_eur: Floats, surplus_eur: Floats, share_of_a_year: Floats) -> Floats:
    """It starts full. It pays what a year's cash lacks, and is refilled before the owners get anything.

    target(t)  = share of a year x debt service(t + 1)
    balance(t) = balance(t - 1) + surplus(t), between 0 and target(t)

    >>> service, surplus = np.array([[100.0], [100], [100]]), np.array([[-30.0], [10], [5]])
    >>> debt_service_reserve_eur(service, surplus, np.array([0.5])).ravel().tolist()
    [50.0, 20.0, 30.0, 0.0]
    """
    target_eur, surplus_eur = np.broadcast_arrays(share_of_a_year * service_eur, surplus_eur)
    balance_eur = np.vstack([target_eur, np.zeros_like(target_eur[:1])])
    for year in range(1, len(balance_eur)):
        balance_eur[year] = np.clip(balance_eur[year - 1] + surplus_eur[year - 1], 0, balance_eur[year])
    return balance_eur


def maintenance_reserve_eur(due_eur: Floats) -> Floats:
    """The steadiest deposits that have each large cost ready in its year. `due_eur` starts with year 1.

    deposit(t) = the largest, over the years y from t on, of (due up to y - deposited before t) / (y - t + 1)

    >>> maintenance_reserve_eur(np.array([[0.0], [0], [90], [0], [20]])).ravel().tolist()
    [0.0, 30.0, 60.0, 0.0, 10.0, 0.0]
    """
    so_far_eur = due_eur.cumsum(axis=0)
    years_left = np.arange(1, len(due_eur) + 1)[:, None]
    balance_eur, deposited_eur = np.zeros((len(due_eur) + 1, due_eur.shape[1])), np.zeros(due_eur.shape[1])
    for index in range(np.flatnonzero(due_eur.any(axis=1)).max(initial=0)):
        deposited_eur += ((so_far_eur[index:] - deposited_eur) / years_left[: len(due_eur) - index]).max(
            axis=0
        )
        balance_eur[index + 1] = deposited_eur - so_far_eur[index]
    return balance_eur


def dismantling_reserve_eur(
    cost_eur: Floats, saving_years: Floats, life_years: Floats, year: Floats
) -> Floats:
    """Equal deposits in the last years of the life. The last year pays the cost from it.

    >>> one = np.ones(1)
    >>> dismantling_reserve_eur(90 * one, 3 * one, 4 * one, np.arange(5.0)[:, None]).ravel().tolist()
    [0.0, 0.0, 30.0, 60.0, 0.0]
    """
    saving_years = np.minimum(saving_years, life_years)
    deposits = np.maximum(year - (life_years - saving_years), 0)
    return floats(cost_eur / saving_years * deposits * (year < life_years))
