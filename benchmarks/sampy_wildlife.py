"""The wildlife world's default rules, run by SamPy."""

from pathlib import Path

import numpy as np
from sampy.agent.builtin_agent import BasicMammal
from sampy.disease.single_species.builtin_disease import (
    ContactCustomProbTransitionPermanentImmunity,
)
from sampy.graph.builtin_graph import SquareGridWithDiag

from worlds.wildlife.animals import Animals

WEEKLY_DEATH = np.repeat(1 - (1 - np.array([0.6, 0.4, 0.3, 0.3, 0.3, 0.6])) ** (1 / 52), 52)
ONE_TO_FOUR = np.arange(1, 5), np.full(4, 0.25)
LITTERS = np.arange(4, 10), np.array([0.1, 0.2, 0.2, 0.2, 0.2, 0.1])


class SampyWildlife:
    """An outbreak among a copy of our animals, on a 100 x 100 map, from week 0 of the year."""

    def __init__(self, animals: Animals, seed: int, save_to: Path | None = None) -> None:
        np.random.seed(seed)
        graph = SquareGridWithDiag(shape=(100, 100))
        graph.create_vertex_attribute("K", 10.0)
        self.agents = BasicMammal(graph=graph)
        columns = {"age": animals.age, "gender": animals.female}
        columns |= {"territory": animals.home, "position": animals.home}
        self.agents.add_agents({name: values.astype(int) for name, values in columns.items()})
        if save_to:
            self.agents.save_population_to_csv(str(save_to))
        self.disease = ContactCustomProbTransitionPermanentImmunity(
            disease_name="rabies", host=self.agents
        )
        middle = [(49, 49), (49, 50), (50, 49), (50, 50)]
        self.disease.simplified_contaminate_vertices(middle, 0.25, *ONE_TO_FOUR)
        self.week = self.infections = 0

    def step(self) -> None:
        agents, disease = self.agents, self.disease
        self._go_home()
        agents.tick()
        disease.tick()
        agents.kill_too_old(311)
        agents.natural_death_orm_methodology(WEEKLY_DEATH, WEEKLY_DEATH)
        agents.kill_children_whose_mother_is_dead(11)
        agents.mov_around_territory(0.5, condition=agents.df_population["age"] >= 11)
        caught = disease.simplified_contact_contagion(
            0.1, *ONE_TO_FOUR, return_arr_newly_contaminated=True
        )
        self.infections += int(caught.sum())
        disease.simplified_transition_between_states(0.8, np.array([1, 2]), np.full(2, 0.5))
        if self.week % 52 == 15:
            self._go_home()
            agents.find_random_mate_on_position(1.0)
        elif self.week % 52 == 22:
            self._go_home()
            agents.create_offsprings_custom_prob(*LITTERS)
        elif self.week % 52 == 40:
            walkers = agents.df_population["age"] > 11
            agents.dispersion_with_varying_nb_of_steps(*ONE_TO_FOUR, condition=walkers)
        self.week += 1

    def _go_home(self) -> None:
        """SamPy would leave an animal wherever it last went."""
        table = self.agents.df_population
        table["position"][:] = table["territory"]
