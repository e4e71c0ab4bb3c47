"""Follows every promising way to pause along a route, after Goel (2010).

A break is tried wherever the truck stands anyway, and at the roadside when a limit is reached.
"""

import math

from bet_routing.model.scheduling.breaks.clock import later, then
from bet_routing.model.scheduling.breaks.driver import (
    Driver,
    after_driving,
    after_pause,
    after_work,
    full_break_min,
    may_drive_min,
    total_break_min,
)
from bet_routing.model.scheduling.breaks.labels import SHORT_WAITS_MIN, best_label, offer
from bet_routing.model.scheduling.breaks.steps import (
    ARRIVING,
    LEAVING,
    ROADSIDE,
    SLOTS,
    Label,
    Pause,
    Step,
    StepWindow,
    Workspace,
    end_route,
    label_at,
)
from bet_routing.model.units import ROUNDING

_LENGTHS = 6


def schedule(work: Workspace, most_min: float) -> int:
    """The last label of the shortest duty of at most so many minutes; -1 if none is found."""
    end_route(work)
    counts = work.counts
    counts.most_min = most_min
    for number in range(counts.steps):
        first, counts.rivals = counts.rivals, counts.labels
        for index in range(first, counts.rivals):
            if work.is_open[index]:
                _begin_step(work, index, number)
        index = counts.rivals
        while index < counts.labels:  # which grows meanwhile
            if work.is_open[index] and label_at(work, index).left_min > 0:
                work.is_open[index] = False
                _drive_on(work, index, number)
            index += 1
    return best_label(work)


def _begin_step(work: Workspace, index: int, number: int) -> None:
    """Start a step after each pause worth trying, in each of its windows."""
    label, step = label_at(work, index), work.steps[number]
    is_due = label.driver.worked_min + step.minutes > work.law.work_min + ROUNDING
    is_due = is_due and step.slot % SLOTS != LEAVING
    # Lunch comes before a setup only if it could be too late after it.
    done_min = label.timing.latest_min + label.timing.minutes + step.minutes
    is_last_chance = step.slot % SLOTS == ARRIVING and done_min > work.lunch.latest_min
    may_lunch = (step.invites_break or is_last_chance) and _wants_lunch(work, label)
    may_break = (step.invites_break or is_due or may_lunch) and _wants_break(work, label, step)
    for at in range(step.first_window, step.end_window):
        window = work.windows[at]
        is_apt = may_break and (is_due or _is_better_now(work, label, number, window))
        for choice in range(_LENGTHS if is_apt or (may_break and may_lunch) else 1):
            minutes = _length_min(work, label.driver, choice)
            if choice == 0 or (is_apt and minutes > step.stay_min):
                _begin_after(work, index, number, window, minutes, False)
            if may_lunch and (choice == 0 or minutes > max(step.stay_min, work.lunch.minutes)):
                _begin_after(work, index, number, window, minutes, True)


def _is_better_now(work: Workspace, label: Label, number: int, window: StepWindow) -> bool:
    """Whether a break before this step could be better than the same break at the next chance."""
    return (
        work.steps[number].slot % SLOTS == LEAVING  # only such a step that has a reason invites one
        or label.timing.earliest_min + label.timing.minutes < window.opens_min
        or window.leave_by_min < math.inf
    )


def _begin_after(
    work: Workspace, index: int, number: int, window: StepWindow, minutes: float, is_lunch: bool
) -> None:
    label, step = label_at(work, index), work.steps[number]
    closes_min = min(window.closes_min, label.leave_by_min)
    paused = _paused(
        work, label, step.slot, max(minutes, step.stay_min), is_lunch, window.opens_min, closes_min
    )
    timing, driver, left_min = paused.timing, paused.driver, 0.0
    if timing.minutes == math.inf:
        return
    if step.slot % SLOTS != LEAVING:
        timing, driver = later(timing, step.minutes), after_work(work.law, driver, step.minutes)
    elif step.minutes <= may_drive_min(work.law, driver) + ROUNDING and not _wants_lunch(
        work, paused
    ):
        timing, driver = later(timing, step.minutes), after_driving(driver, step.minutes)
    else:
        left_min = step.minutes
    if driver.worked_min <= work.law.work_min + ROUNDING:
        slot, start_min, end_min, is_break = paused.pause
        pause = Pause(slot, start_min, end_min, is_break or minutes > 0)
        _offer(work, Label(timing, driver, left_min, window.leave_by_min, pause, index), number)


def _drive_on(work: Workspace, index: int, number: int) -> None:
    """Finish a leg, or drive up to a break at the roadside."""
    label = label_at(work, index)
    timing, most_min = label.timing, max(0.0, may_drive_min(work.law, label.driver))
    if label.left_min <= most_min + ROUNDING:
        most_min = label.left_min
        _offer(work, _driven(label, index, most_min), number)
    else:
        _break_at_roadside(work, _driven(label, index, most_min), number, False)
    if _wants_lunch(work, label):
        # As far along as the window allows, for the earliest departure and for the latest.
        ahead_min = work.lunch.latest_min - timing.minutes
        far_min = max(0.0, min(most_min, ahead_min - timing.earliest_min))
        if number == work.counts.steps - 2 and far_min == label.left_min:  # home is too late
            opens_min = work.lunch.earliest_end_min - work.lunch.minutes
            far_min = max(0.0, min(far_min, opens_min - timing.minutes - timing.earliest_min))
        _break_at_roadside(work, _driven(label, index, far_min), number, True)
        if ahead_min < timing.latest_min + far_min and far_min > 0:
            near_min = max(0.0, ahead_min - timing.latest_min)
            _break_at_roadside(work, _driven(label, index, near_min), number, True)
            lunch = work.lunch
            # Each of the two places suits only as many departures as the lunch has starts.
            if far_min - near_min > lunch.latest_min + lunch.minutes - lunch.earliest_end_min:
                _lunch_between(work, index, number, near_min, far_min)


def _lunch_between(
    work: Workspace, index: int, number: int, near_min: float, far_min: float
) -> None:
    """The last places for lunch on a leg that reach a later window as it opens or closes."""
    label, following, lunch = label_at(work, index), work.steps[number + 1], work.lunch
    rest_min = label.left_min + following.work_left_min + following.stay_left_min
    full_min = full_break_min(work.law, label.driver)
    longer_min = full_min - lunch.minutes if lunch.minutes < full_min < math.inf else 0.0
    for ahead in range(number + 1, work.counts.steps):
        step = work.steps[ahead]
        between_min = rest_min - step.work_left_min - step.stay_left_min + step.stay_min
        reach_min = lunch.latest_min + lunch.minutes + between_min
        for at in range(step.first_window, step.end_window):
            for limit_min in (work.windows[at].opens_min, work.windows[at].closes_min):
                for is_full in range(1 + (longer_min > 0)):
                    minutes = reach_min + is_full * longer_min - limit_min
                    if near_min < minutes < far_min:
                        _break_at_roadside(work, _driven(label, index, minutes), number, True)


def _driven(label: Label, index: int, minutes: float) -> Label:
    timing, driver = later(label.timing, minutes), after_driving(label.driver, minutes)
    pause = Pause(label.pause.slot, timing.minutes, timing.minutes, False)
    return Label(timing, driver, label.left_min - minutes, math.inf, pause, index)


def _break_at_roadside(work: Workspace, label: Label, number: int, is_lunch: bool) -> None:
    if label.left_min == 0:  # the truck has arrived, and the next step offers this break
        return
    slot = work.steps[number].slot + ROADSIDE
    for choice in range(_LENGTHS):
        minutes = _length_min(work, label.driver, choice)
        if minutes > (work.lunch.minutes if is_lunch else 0.0) or (is_lunch and choice == 0):
            paused = _paused(work, label, slot, minutes, is_lunch, -math.inf, math.inf)
            if paused.timing.minutes < math.inf and (
                is_lunch or may_drive_min(work.law, paused.driver) > ROUNDING
            ):
                _offer(work, paused, number)


def _paused(
    work: Workspace,
    label: Label,
    slot: int,
    minutes: float,
    is_lunch: bool,
    opens_min: float,
    closes_min: float,
) -> Label:
    """A label after a pause of at least so many minutes, which ends inside a window."""
    timing, start_min = label.timing, label.timing.minutes
    if is_lunch:
        timing = then(timing, 0.0, -math.inf, work.lunch.latest_min)
        minutes = max(minutes, work.lunch.minutes)
        opens_min = max(opens_min, work.lunch.earliest_end_min)
    timing = then(timing, minutes, opens_min, closes_min)
    minutes = timing.minutes - start_min
    is_break = (
        is_lunch or slot % SLOTS == ROADSIDE or minutes >= work.law.least_break_min - ROUNDING
    )
    driver = after_pause(work.law, label.driver, minutes, is_lunch)
    pause = Pause(slot, start_min, timing.minutes, is_break)
    return Label(timing, driver, label.left_min, math.inf, pause, label.before)


def _offer(work: Workspace, label: Label, number: int) -> None:
    # The return takes no time, so it stands in for the step after itself.
    offer(work, label, work.steps[min(number + 1, work.counts.steps - 1)])


def _length_min(work: Workspace, driver: Driver, choice: int) -> float:
    """One of the lengths that a break can need; 0 for none, and for one that is listed already."""
    law = work.law
    if choice == 0 or law.break_min == math.inf:
        return 0.0
    if law.work_is_a_pause:
        return max(0.0, full_break_min(law, driver)) if choice == 1 else 0.0
    if choice <= 3:
        return (law.least_break_min, law.second_part_min, law.break_min)[choice - 1]
    total_min = law.total_break_min if choice == 4 else law.long_total_break_min
    lacking_min = total_min - driver.rested_min
    return lacking_min if driver.rested_min > 0 and lacking_min > law.least_break_min else 0.0


def _wants_break(work: Workspace, label: Label, step: Step) -> bool:
    """Whether the rest of the route may need any break but lunch."""
    law, driver = work.law, label.driver
    left_min = step.work_left_min + step.stay_left_min + SHORT_WAITS_MIN
    return (
        driver.driven_min + step.driving_left_min > law.driving_min + ROUNDING
        or driver.worked_min + left_min > law.work_min
        or driver.rested_min
        < total_break_min(law, label.timing.minutes - driver.rested_min + left_min)
    )


def _wants_lunch(work: Workspace, label: Label) -> bool:
    timing, lunch = label.timing, work.lunch
    is_in_time = timing.earliest_min + timing.minutes <= lunch.latest_min + ROUNDING
    return lunch.minutes > 0 and is_in_time and not label.driver.has_lunched
