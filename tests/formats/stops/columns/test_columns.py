import pytest

from bet_routing.formats.tables.vocabulary import guesses, heading
from bet_routing.formats.words import meanings
from bet_routing.model import Kind
from tests.formats.files import TRUCKS, as_xlsx, export_of, hours_of, orders_of, refusal, said

LANGUAGES = {
    "en": "Ticket #;Operation;Recipient;Cargo weight in t;Minutes on site;Deliver after;Deliver by",
    "es": "Nº Pedido;Tipo;Destinatario;Peso (t);Tiempo de descarga (min);Hora desde;Hora hasta",
    "pt": "Código do pedido;Operação;Cliente;Peso (t);Tempo de atendimento (min);Início;Fim",
    "de": "Lieferschein-Nr.;Auftragsart;Empfänger;Gewicht in t;Standzeit (Min.);Startzeit;Endzeit",
    "fr": "N° commande;Type d'arrêt;Client;Poids (tonnes);Durée (min);Au plus tôt;Au plus tard",
    "nl": "Ordernummer;Soort;Klantnaam;Gewicht t;Lostijd (min);Venstertijd van;Venstertijd tot",
    "it": "N. ordine;Tipologia;Ragione sociale;Peso (t);Tempo di scarico (min);Dalle;Alle",
}
TYPES = {
    "en": ("DEL", "RTN"), "es": ("Reparto", "Recogida"), "pt": ("Entrega", "Coleta"),
    "de": ("Zustellung", "Abholung"), "fr": ("Livraison", "Enlèvement"),
    "nl": ("Levering", "Ophalen"), "it": ("Consegna", "Ritiro"),
}  # fmt: skip
COMPLETE = (
    "id,type,weight_kg,service_min,{}\nyard,depot,,,{}\na,delivery,5,10,{}\nb,pickup,5,10,{}\n"
)


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_language_needs_no_mapping_and_its_guesses_are_said(tmp_path, language):
    out, back = TYPES[language]
    rows = f"\nA;{out};Ann;1,2;15;08:00;12:00\nB;{back};Bo;0,25;20;13:00;16:30\n"
    stops = export_of(tmp_path, LANGUAGES[language] + rows)
    assert orders_of(stops, "id", "kind", "name", "weight_kg", "service_min") == [
        ("A", Kind.DELIVERY, "Ann", 1200, 15),
        ("B", Kind.PICKUP, "Bo", 250, 20),
    ]
    assert hours_of(stops) == ["08:00-12:00", "13:00-16:30"]
    assert said(stops.warnings, "as earliest", "as latest") and said(stops.warnings, back, "pickup")
    assert stops.cautions == ()


@pytest.mark.parametrize(
    ("one", "other"),
    [("from", "to"), ("delivery", "pickup"), ("lat", "lon"), ("origin", "destination")],
)
def test_no_word_of_one_language_means_the_opposite_in_another(one, other):
    assert [word for word, ideas in meanings("headers").items() if {one, other} <= set(ideas)] == []


@pytest.mark.parametrize("table", ["types", "units", "periods", "months", "priorities", "rows"])
def test_a_word_in_a_cell_has_one_meaning(table):
    assert [word for word, meant in meanings(table).items() if len(set(meant)) > 1] == []


@pytest.mark.parametrize(
    "header",
    [
        "Order date",
        "Created",
        "Bestelldatum",
        "Fecha de pedido",
        "Hora da entrega",
        "Tijd van levering",
        "Planned start",
        "Net weight (kg)",
    ],
)
def test_a_header_that_only_resembles_ours_is_no_date_weight_or_end_of_a_window(header):
    meant = {each.field for each in (heading(header), *guesses(header)) if each}
    assert not meant & {"date", "weight", "earliest", "latest"}


def test_cells_must_bear_a_header_out(tmp_path):
    text = "id;kg;From;Van;Service;Breite;Länge\na;5;Leiden;2;Express;0,80;1,20\n"
    stops = export_of(tmp_path, text)
    assert (hours_of(stops), orders_of(stops, "service_min", "lat")) == (["-"], [(10, None)])
    assert said(stops.cautions, '"From"', '"Van"', '"Service"', '"Breite"')


def test_a_believed_header_outranks_a_guess(tmp_path):
    cells = ("window,Delivery from,Peso (kg)", ",,", "09:00-12:00,14:00,7", "10:00-11:00,15:00,8")
    stops = export_of(tmp_path, COMPLETE.format(*cells))
    assert (hours_of(stops), orders_of(stops, "weight_kg")) == (
        ["09:00-12:00", "10:00-11:00"],
        [5, 5],
    )
    assert said(stops.cautions, '"Delivery from"', '"Peso (kg)"')


def test_a_complete_file_is_not_refused_for_a_guessed_column(tmp_path):
    cells = ("Delivery from,Delivery until,Telefon", ",,", "14:00,12:00,1", "09:00,12:00,2")
    stops = export_of(tmp_path, COMPLETE.format(*cells))
    assert (hours_of(stops), orders_of(stops, "phone")) == (["-", "-"], ["1", "2"])
    assert said(stops.cautions, '"Delivery from"', "row 3", "before it opens")
    export = COMPLETE.format(*cells).replace("weight_kg", "Peso (kg)")
    assert "before it opens" in refusal(export_of, tmp_path, export)


def test_a_sheet_of_guesses_does_not_outrank_a_complete_one(tmp_path):
    customers = [["Kunde", "Straße", "PLZ", "Ort", "Telefon"], ["Ann", "Weg 1", "1", "Köln", "2"]]
    book = as_xlsx(customers=customers, orders=[["id", "type", "kg"], ["a", "pickup", 5]])
    assert orders_of(export_of(tmp_path, book)) == ["a"]


def test_every_unread_column_is_listed_and_carried(tmp_path):
    text = "Ticket,Gate A,kg,Pallets,Colour,Created,Empty\na,13:00,5,18,=red,2026-03-01 09:00,\n"
    stops = export_of(tmp_path, text, '[columns]\nid = "Ticket"')
    assert [('"Gate A", "Pallets".' in each) for each in stops.cautions] == [True]
    assert said(stops.warnings, '"Colour", "Created", "Empty"')
    assert [cell for _, cell in stops.sites[1].carried] == [
        "13:00",
        "18",
        "=red",
        "2026-03-01 09:00",
        "",
    ]
    stops = export_of(tmp_path, text, '[columns]\nignore = ["gate a", "Pallets"]')
    assert stops.cautions == () and said(stops.warnings, '"Gate A", "Pallets"')


def test_several_columns_feed_notes_and_address(tmp_path):
    text = (
        "id,kg,Remarks,Gate code,Town,Road,Tel.\na,5,Ring twice,4711,Delft,Dam 1,+31 6\nb,5,,9,,,\n"
    )
    fleet = '[columns]\nnotes = ["Gate code", "Remarks"]\naddress = ["Road", "Town"]'
    assert orders_of(export_of(tmp_path, text, fleet), "notes", "address", "phone") == [
        ("Gate code: 4711; Remarks: Ring twice", "Dam 1, Delft", "+31 6"),
        ("Gate code: 9", "", ""),
    ]


def test_a_number_beside_the_street_is_the_house_and_not_the_id(tmp_path):
    stops = export_of(tmp_path, "kg;Straße;Nr.;PLZ;Ort\n5;Hauptstr.;7;50667;Köln\n")
    assert orders_of(stops, "id", "address") == [("2", "Hauptstr. 7, Köln, 50667")]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Coordinates", "52.4, -4.85"), ("lat/lon", "52,4 -4,85"), ("GPS", "(52.4,-4.85)"),
        ("LngLat", "-4.85,52.4"), ("Location", "POINT (-4.85 52.4)"),
        ("Posición", "52.4° N 4.85° W"),
    ],
)  # fmt: skip
def test_coordinates_in_one_cell(tmp_path, header, cell):
    stops = export_of(tmp_path, f'id,kg,{header}\na,5,"{cell}"\n', base=TRUCKS, depot="52.3,-4.8")
    assert orders_of(stops, "lat", "lon") == [(52.4, -4.85)]


@pytest.mark.parametrize(
    ("name", "codec", "called"),
    [
        ("駅前の売店", "cp932", "Shift-JIS"),
        ("北京市朝阳区商店", "gbk", "GBK"),
        ("O\u2019Brien AÇÃO", "cp1252", "Windows-1252"),
    ],
)
def test_a_code_page_is_told_and_said(tmp_path, name, codec, called):
    stops = export_of(tmp_path, f"id,kg,name\na,5,{name}\n".encode(codec))
    assert orders_of(stops, "name") == [name] and said(stops.warnings, called)


@pytest.mark.parametrize(
    ("name", "codec"), [("Склад номер", "cp1251"), ("서울특별시 강남구 상점", "euc_kr")]
)
def test_another_code_page_is_refused_until_it_is_named(tmp_path, name, codec):
    content = f"id,kg,name\na,5,{name}\n".encode(codec)
    assert "encoding =" in refusal(export_of, tmp_path, content)
    assert orders_of(export_of(tmp_path, content, f'encoding = "{codec}"'), "name") == [name]
