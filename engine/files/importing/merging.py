"""Makes a scenario for each item sold, or brings the project's own up to date."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Generator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from engine.files.importing.item_table import ItemRow, ItemTable
from engine.files.importing.matching import Place, match_places, place_key
from engine.files.importing.sales import SalesExport, SoldItem
from engine.files.importing.settings import PATHS, Defaults, changes, has_half_a_policy
from engine.files.tables.grid import as_text
from engine.files.tables.names import listed, loose_key
from engine.model.errors import InputError
from engine.model.history import SalesHistory
from engine.model.results import Failure
from engine.model.scenario import Scenario
from engine.planning.fitting import fit_history, fitted_demand, is_overridden, with_history


@dataclass
class Imported:
    """All of the project's scenarios, and an outcome for each item of the export, in its order."""

    scenarios: list[Scenario]
    outcomes: list[SoldItem | Failure] = field(default_factory=list)
    added: int = 0
    updated: int = 0
    notes: list[str] = field(default_factory=list)


def merge(
    scenarios: Sequence[Scenario], sales: SalesExport, table: ItemTable | None, defaults: Defaults
) -> Generator[None, None, Imported]:
    """Yields after each item. An item with a fault is a Failure, and stays as it was."""
    done, start = Imported(list(scenarios)), defaults.scenario()
    families: dict[Place, list[int]] = defaultdict(list)
    for position, scenario in enumerate(scenarios):
        families[place_key(scenario.item, scenario.location)].append(position)
    places = [place_key(sold.item, sold.location) for sold in sales.items]
    known = match_places(places, families)
    rows = rows_by_place(table, places)
    overridden = []
    for sold, place in zip(sales.items, places, strict=True):
        try:
            history = fit_history(SalesHistory.of(sales.start, sales.period, sold.demand))
            if place in known:
                family = families[known[place]]
                newer = _updated([scenarios[at] for at in family], sold, history, rows.get(place))
                for position, scenario in zip(family, newer, strict=True):
                    done.scenarios[position] = scenario
                overridden += [sold.item] * is_overridden(newer[0])
                done.updated += 1
            else:
                done.scenarios.append(_new(start, defaults, sold, history, rows.get(place)))
                done.added += 1
            done.outcomes.append(sold)
        except InputError as error:
            done.outcomes.append(Failure((sold.item, "Baseline", sold.location), str(error)))
        yield
    matched, used = set(known.values()), {row.row for row in rows.values()}
    absent = [scenarios[at[0]].item for place, at in families.items() if place not in matched]
    sold_items = {loose_key(item) for item, _ in places}
    unsold = [
        f"{row.item} at {row.location}" if row.location else row.item
        for row in (table.rows if table else ())
        if row.row not in used and (row.location or loose_key(row.item) not in sold_items)
    ]
    halves = [row.item for row in rows.values() if has_half_a_policy(row.values)]
    for names, what in (
        (overridden, "These keep the demand that you typed, in place of the new fit"),
        (absent, "These are not in this export, and stay as they were"),
        (unsold, "These are in the item table but not in the sales, and were passed over"),
        (halves, "Today's policy needs both reorder_point and order_up_to, so these have none"),
    ):
        if names:
            done.notes.append(f"{what}: {listed(list(dict.fromkeys(names)))}.")
    return done


def rows_by_place(table: ItemTable | None, places: list[Place]) -> dict[Place, ItemRow]:
    """Each item's row. One with no location fills in for the item's rows at every location."""
    rows: dict[Place, ItemRow] = {}
    for row in table.rows if table else ():
        first = rows.setdefault(place_key(row.item, row.location), row)
        clash = [
            name for name, value in row.values.items() if first.values.get(name, value) != value
        ]
        fault = f"{clash[0]} differs in row {row.row}, for the same item" if clash else row.fault
        merged = replace(first, values=row.values | first.values, fault=first.fault or fault)
        rows[place_key(row.item, row.location)] = merged
    own = match_places(places, rows)
    general = match_places(((item, "") for item, _ in places), (p for p in rows if not p[1]))
    found = {place: rows[match] for place, match in own.items()}
    for place in places:
        if match := general.get((place[0], "")):
            everywhere, here = rows[match], found.get(place, rows[match])
            values = everywhere.values | here.values
            found[place] = replace(here, values=values, fault=here.fault or everywhere.fault)
    return found


def _new(
    start: Scenario, defaults: Defaults, sold: SoldItem, history: SalesHistory, row: ItemRow | None
) -> Scenario:
    values: dict[str, Any] = {"item": sold.item, "location": sold.location, "history": history}
    values |= {"description": sold.description, "demand": fitted_demand(history, start.time_unit)}
    if sold.price and not defaults.like:
        values |= changes(start, {"unit_cost": sold.price}, holding_follows=True)
        values["assumed"] = tuple(dict.fromkeys((*start.assumed, "costs.unit")))
    scenario = start.with_values(values)
    return _with_row([scenario], row, holding_follows=not defaults.like)[0]


def _updated(
    family: list[Scenario], sold: SoldItem, history: SalesHistory, row: ItemRow | None
) -> list[Scenario]:
    baseline = _baseline(family)
    newer = []
    for scenario in family:
        # With no history to tell by, a what-if's own demand shows in differing from the baseline's.
        own = replace(scenario.in_time_unit(baseline.time_unit).demand, scale=baseline.demand.scale)
        keeps = scenario.history is None and own != baseline.demand
        scenario = replace(scenario, history=history) if keeps else with_history(scenario, history)
        newer.append(replace(scenario, description=scenario.description or sold.description))
    return _with_row(newer, row, holding_follows="costs.holding" in baseline.assumed)


def _baseline(family: list[Scenario]) -> Scenario:
    return next((scenario for scenario in family if scenario.name == "Baseline"), family[0])


def _with_row(
    family: list[Scenario], row: ItemRow | None, *, holding_follows: bool
) -> list[Scenario]:
    """Applies the cells that are new since the last import. A what-if keeps what it had changed."""
    if row is None:
        return family
    baseline = _baseline(family)
    cells = {name: f"{name}={as_text(value)}" for name, value in row.values.items()}
    changed = {PATHS[name] for name, cell in cells.items() if cell not in baseline.table_row}
    if "costs.unit" in changed and "holding_percent_per_year" in cells:
        holding_follows = True
    values = {name: value for name, value in row.values.items() if PATHS[name] in changed}
    older = tuple(cell for cell in baseline.table_row if cell.partition("=")[0] not in cells)
    try:
        if row.fault:
            raise InputError(row.fault)
        newer = []
        for scenario in family:
            alike = (
                scenario.in_time_unit(baseline.time_unit)
                if scenario.time_unit != baseline.time_unit
                else scenario
            )
            found = changes(scenario, values, holding_follows=holding_follows)
            found = {p: v for p, v in found.items() if alike.value_at(p) == baseline.value_at(p)}
            found["assumed"] = [p for p in scenario.assumed if p not in changed or p not in found]
            newer.append(scenario.with_values(found | {"table_row": (*older, *cells.values())}))
    except InputError as error:
        names = [name for name in values if error.field.startswith(PATHS[name])]
        field = error.field.removeprefix("current_policy.")
        raise InputError(
            error.reason, names[0] if len(names) == 1 else field, f"item table, row {row.row}"
        ) from None
    return newer
