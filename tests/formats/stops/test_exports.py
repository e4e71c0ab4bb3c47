import pytest

from bet_routing.formats import plan_json, read_day, read_plan, stops_csv
from bet_routing.model import Itinerary, Kind, Visit, evaluate
from tests.formats.files import (
    SERVICE,
    TRUCKS,
    YARD,
    export_of,
    hours_of,
    orders_of,
    put,
    refusal,
    said,
)

ORDERS = "id,kg,lat,lon\na,5,52.40,4.85\nb,7,52.35,4.95\n"
NO_DEPOT = TRUCKS + SERVICE
NORTH = YARD.replace("yard", "north").replace("52.37", "52.5")


def depot_of(stops):
    depot = stops.sites[0]
    opens_min = stops.clock_origin_min + depot.earliest_min
    return depot.id, depot.lat, opens_min / 60, (depot.latest_min - depot.earliest_min) / 60


@pytest.mark.parametrize(
    ("fleet", "flag", "depot", "orders"),
    [
        (YARD, None, ("yard", 52.37, 6, 12), "ab"),
        ("", "52.3, 4.8", ("depot", 52.3, 8, 8), "ab"),
        (YARD, "52.3,4.8", ("yard", 52.3, 6, 12), "ab"),
        ("", "b", ("b", 52.35, 8, 8), "a"),
        (YARD + NORTH, "north", ("north", 52.5, 6, 12), "ab"),
        ('[[depots]]\nid = "b"\nwindow = "7-19"\n', None, ("b", 52.35, 7, 12), "a"),
    ],
)
def test_the_depot_comes_from_the_fleet_file_the_flag_or_a_row(
    tmp_path, fleet, flag, depot, orders
):
    stops = export_of(tmp_path, ORDERS, base=NO_DEPOT + fleet, depot=flag)
    assert (depot_of(stops), orders_of(stops)) == (depot, list(orders))


@pytest.mark.parametrize(
    ("fleet", "flag", "cause"),
    [
        (
            "",
            None,
            "--depot LAT,LON, or --depot ID for one of the rows. To say it once, add a [[depots]]",
        ),
        (YARD, "52,37", "is neither an id"),
        (
            YARD.replace("52.37", '"x"'),
            None,
            '[[depots]] table 1, lat: "x" is not in decimal degrees',
        ),
        (YARD + "windw = 3", None, "Did you mean window?"),
        (YARD + '[[chargers]]\nid = "a"', None, '[[chargers]] table 1, id: "a" is a duplicate'),
        (YARD + "[skip]\nStatus = 3", None, 'no column is headed "Status", as [skip] says'),
        (YARD + '[values.type]\nDEL = "delivery"\nRTN = "pickup"', None, "Put our word first"),
    ],
)
def test_a_bad_depot_or_fleet_table_is_refused(tmp_path, fleet, flag, cause):
    assert cause in refusal(export_of, tmp_path, ORDERS, base=NO_DEPOT + fleet, depot=flag)


def test_chargers_of_the_fleet_file_follow_the_rows(tmp_path):
    fleet = '[[chargers]]\nid = "ring"\nlat = 52.41\nlon = 4.83\ncharger_kw = 300\nservice_min = 3'
    last = export_of(tmp_path, ORDERS, fleet).sites[-1]
    assert (last.id, last.kind, last.charger_kw, last.service_min) == ("ring", Kind.CHARGER, 300, 3)


def test_defaults_fill_only_what_an_order_leaves_empty(tmp_path):
    fleet = TRUCKS + YARD + '[defaults]\nservice_min = 15\nweight_kg = 2.5\nwindow = "09:00-17:00"'
    stops = export_of(tmp_path, "id,kg,service_min,latest\na,,0,\nb,7,,11:00\n", base=fleet)
    assert orders_of(stops, "weight_kg", "service_min") == [(2.5, 0), (7, 15)]
    assert hours_of(stops) == ["09:00-17:00", "-11:00"] and stops.sites[0].service_min == 0
    assert said(stops.warnings, "[defaults] gives the weight of 1 order")
    faults = refusal(export_of, tmp_path, ORDERS, base=fleet.replace("= 15", "= -15"))
    assert faults.count("is negative") == 1


def test_what_is_lacking_is_a_caution(tmp_path):
    stops = export_of(tmp_path, ORDERS, base=YARD)
    assert ["paper's truck" in stops.cautions[0], "[defaults]" in stops.cautions[1]] == [True, True]
    assert export_of(tmp_path, ORDERS).cautions == ()


def test_without_types_a_negative_weight_is_a_pickup(tmp_path):
    stops = export_of(tmp_path, ORDERS.replace(",7,", ",-7,"))
    assert orders_of(stops, "kind", "weight_kg") == [(Kind.DELIVERY, 5), (Kind.PICKUP, 7)]
    assert said(stops.warnings, "no type column", "negative")


def test_unknown_types_are_refused_until_the_fleet_file_explains_them(tmp_path):
    text = "id,kg,Tipo\na,5,X1\nb,7,Zurück\n"
    assert "[values.type]" in refusal(export_of, tmp_path, text)
    stops = export_of(tmp_path, text, '[values.type]\ndelivery = ["x1"]\npickup = "zuruck"')
    assert orders_of(stops, "kind") == [Kind.DELIVERY, Kind.PICKUP]
    assert (
        orders_of(export_of(tmp_path, text, '[columns]\ntype = ""'), "kind") == [Kind.DELIVERY] * 2
    )


def test_a_row_with_both_amounts_is_two_orders(tmp_path):
    stops = export_of(tmp_path, "id,Delivered (kg),Returns (kg)\na,5,\nb,0,7\nc,3,4\n")
    assert orders_of(stops, "id", "kind", "weight_kg") == [
        ("a", Kind.DELIVERY, 5), ("b", Kind.PICKUP, 7),
        ("c", Kind.DELIVERY, 3), ("c-pickup", Kind.PICKUP, 4),
    ]  # fmt: skip
    clash = "id,delivery_kg,pickup_kg\nc,3,4\nc-pickup,1,\n"
    assert "duplicate" in refusal(export_of, tmp_path, clash)


def test_repeated_ids_are_refused_with_the_offer_of_row_numbers(tmp_path):
    text = "Title\n\nid,kg\na,5\na,7\n"
    assert 'id = ""' in refusal(export_of, tmp_path, text)
    stops = export_of(tmp_path, text, '[columns]\nid = ""')
    assert orders_of(stops, "id", "carried") == [("4", (("id", "a"),)), ("5", (("id", "a"),))]


def test_cancelled_rows_are_a_caution_until_they_are_skipped(tmp_path):
    text = "id,kg,Statut,Cancelled at\na,5,OK,\nb,5,Annulée,\nc,5,annulee,\nd,5,OK,2026-03-01\n"
    cautions = export_of(tmp_path, text).cautions
    assert said(cautions, '"Statut"', "2 rows") and said(cautions, '"Cancelled at" = ["*"]')
    stops = export_of(tmp_path, text, '[skip]\nstatut = ["Annulée"]\n"Cancelled at" = "*"')
    assert (orders_of(stops), stops.cautions) == (["a"], ())
    assert said(stops.warnings, "skipped 2 rows")


@pytest.mark.parametrize("sums", ["12,,", "12,104.75,9.8"])
def test_a_total_is_no_order_even_if_it_adds_up_the_coordinates(tmp_path, sums):
    assert orders_of(export_of(tmp_path, f"{ORDERS}Total,{sums}\n")) == ["a", "b"]


def test_footers_are_left_out_but_a_customer_named_total_is_not(tmp_path):
    stops = export_of(
        tmp_path, "Kunde,kg,lat,lon\nTotal,5,52.4,4.8\nSumme,5,,\nPrinted on Monday\n"
    )
    assert orders_of(stops, "name") == ["Total"] and said(stops.warnings, "row 3", "row 4")


@pytest.mark.parametrize("lon", [4.9, -117.3])
def test_a_swapped_point_is_named_in_the_warning_and_the_reason(tmp_path, lon):
    text = f"id,kg,lat,lon\na,5,52.4,{lon}\nb,5,{lon},52.3\nfar,5,40.4,-3.7\n"
    stops = export_of(tmp_path, text, base=NO_DEPOT, depot=f"52.35,{lon}")
    assert [("row 3" in each, "swapped" in each) for each in stops.cautions] == [(True, True)]
    plan = evaluate(read_day(tmp_path, depot=f"52.35,{lon}"), [Itinerary(0, (Visit(1),))])
    assert {each.id: "swapped" in each.message for each in plan.unserved} == {
        "b": True,
        "far": False,
    }


def test_a_swapped_depot_is_named(tmp_path):
    stops = export_of(tmp_path, ORDERS, base=NO_DEPOT, depot="4.89,52.37")
    assert stops.sites[0].lat == 4.89 and said(stops.cautions, "--depot", "swapped")


@pytest.mark.parametrize("write", [plan_json, stops_csv])
@pytest.mark.parametrize(
    "change", [("lon\n", "lon\n7,52.3,4.7\n"), ("7,52", "8,52"), ("4.95", "4.96")]
)
def test_a_plan_is_refused_once_its_row_numbers_mean_other_orders(tmp_path, write, change):
    text = "kg,lat,lon\n5.25,52.40,4.85\n7,52.35,4.95\n"
    export_of(tmp_path, text)
    day = read_day(tmp_path)
    plan = put(tmp_path, "plan", write(day, evaluate(day, [Itinerary(0, (Visit(1), Visit(2)))])))
    put(tmp_path, "stops.csv", text + "9,52.3,4.7\n")  # a row at the end shifts none
    assert len(read_plan(read_day(tmp_path), plan)[0].visits) == 2
    put(tmp_path, "stops.csv", text.replace(*change))
    assert "row numbers" in refusal(read_plan, read_day(tmp_path), plan, on_unknown=print)
