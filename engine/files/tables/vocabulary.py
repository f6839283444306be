"""What headings mean, in the usual languages and in the exports of the usual programs."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

_ITEM = (
    "(?:(?:line|stock|inventory|spare)?(?:item|part)s?|products?(?:service|variant)?|articles?"
    "|materiale?|art|artikel|produkt|produit|producto|produto|prodotto|articulo|articolo|artigo"
    "|vare|vara|tuote|towar|zbozi|termek|urun|товар|номенклатура|商品|产品|品目|상품)"
)
_CODE = (
    "(?:codes?|no|nr|n|num|number|nummer|numero|id|key|ref|reference|referencia|codigo|codice|cod"
    "|kod|код|コード|编号|编码)"
)
_NAME = "(?:name|title|nom|nome|nombre|naam|namn|navn|nazwa|nazev|наименование|название|名|名称)"
_DESCRIPTION = (
    "(?:description|desc|descr|bezeichnung|beschreibung|designation|libelle|descripcion|descricao"
    "|descrizione|omschrijving|beskrivning|beskrivelse|opis|описание)"
)
_OF = "(?:of|de|do|da|du|del|di|d|dela)?"
_QUANTITY = (
    "(?:qty|quantity|quantities|quant|menge|anzahl|stuck|stuckzahl|stk|quantite|qte|cantidad|cant"
    "|quantidade|qtde?|quantita|qta|aantal|antal|antall|maara|kpl|ilosc|mnozstvi|pocet|mennyiseg"
    "|cantitate|miktar|adet|количество|колво|数量|수량|units|unidades|unites|pieces|pcs|pezzi)"
)
_SOLD = (
    "(?:sold|sales?|order(?:ed)?|purchased|verkaufte?|verkaufs|bestell|vendues?|vendidas?|venduta"
    "|verkocht|total|sumof|lineitem|line|item|product)"
)
_DATE = "(?:date|datum|data|fecha|dato|pvm|paivamaara|tarih|дата|日付|日期|날짜)"
_PLACE = (
    "(?:location|warehouse|whse?|store|shop|branch|site|depot|plant|outlet|lager|lagerort|filiale"
    "|standort|werk|entrepot|magasin|almacen|tienda|sucursal|bodega|armazem|loja|filial|magazzino"
    "|negozio|magazijn|winkel|locatie|magazyn|sklad|склад|магазин)"
)
_PRICE = "(?:price|preis|prix|precio|preco|prezzo|prijs|pris|hinta|cena|fiyat|цена|単価|单价)"
_EACH = "(?:unit|each|perunit|unitaire|unitario|einzel|stuck|lineitem|item|sales|selling|net|ht)"
_TOTAL = (
    "(?:(?:grand|sub|sous|zwischen|gesamt|eind)?(?:totals?|totaal|totale[sn]?|totaux|totalt|sum"
    "|summe|summa|suma|soma|somme|ergebnis)|gesamt|insgesamt|razem|celkem|yhteensa|ialt|toplam"
    "|osszesen|итого|всего|合計|合计|总计)"
)

# The first that matches a heading gives its meaning; of two columns, the earlier match is used.
_MEANINGS = [
    ("code", "(?:lineitem|variant|productvariant|seller|item|product)?sku" + f"{_CODE}?"),
    ("code", f"(?:{_ITEM}|stock){_CODE}|{_CODE}{_OF}{_ITEM}|артикул|matnr|internalreference|plu"),
    ("item", f"{_ITEM}|rowlabels|zeilenbeschriftungen|etiquettesdelignes|etiquetasdefila"),
    ("item", f"{_ITEM}{_NAME}|{_NAME}{_OF}{_ITEM}|(?:order|invoice)lines{_ITEM}"),
    ("description", f"(?:{_ITEM}|memo)?{_DESCRIPTION}(?:{_OF}{_ITEM})?"),
    ("maybe code", "codes?|codigo|codice|kod|код|barcode|ean|ean13|upc|gtin|isbn|asin|model"),
    ("maybe name", _NAME),
    ("variant", f"(?:product)?(?:variant|variation)e?{_NAME}?|pricepointname|size|colou?r|farbe"),
    ("location", f"(?:stock|inventory|pos)?{_PLACE}(?:{_CODE}|{_NAME})?|{_CODE}{_OF}{_PLACE}"),
    ("quantity", f"net(?:{_QUANTITY}|items)(?:sold)?"),
    ("quantity", f"(?:orderlines)?{_SOLD}?{_QUANTITY}{_SOLD}?|itemssold"),
    ("quantity", f"(?:shipped|invoiced?|delivered|billed|issued?|transaction|trans){_QUANTITY}"),
    ("quantity", f"{_QUANTITY}(?:shipped|invoiced|delivered|billed|issued|used|out|kg|base)"),
    ("quantity", "sold|demand|usage|consumption|absatz|verbrauch|demanda|consumo|volume|count"),
    ("maybe quantity", "(?:daily|weekly|monthly|unit)?sales|vendas?|ventas?|ventes?|vendite"),
    ("maybe quantity", "verkauf|verkaufe|verkoop|salg|sprzedaz|продажи|amount|value|valor|wert"),
    ("price", f"{_EACH}cost|cost{_EACH}|costprice|purchaseprice|einkaufspreis"),
    ("price", f"(?:orderlines)?{_EACH}?{_PRICE}{_EACH}*|rate|pu|valorunitario"),
    ("cancelled", "(?:is)?(?:cancell?ed|void(?:ed)?|storniert)(?:at|on|date)?"),
    ("date", f"(?:order|sales?|invoice|transaction|trans|txn|posting|purchase|bestell){_DATE}"),
    ("date", f"{_DATE}(?:time|sold)?|timestamp|created(?:at|on)?|period[eo]?|yearmonth|ds"),
    ("date", "week(?:ending|starting|start|end|commencing|beginning|of)(?:date)?|yearweek"),
    ("other date", f".*(?:due|ship|deliver|paid|birth|expir|liefer|fallig|updat).*{_DATE}.*"),
    ("date", f".+{_DATE}|{_DATE}.{{3,}}"),
    ("year", "(?:calendar|fiscal)?year|yr|jahr|annee|an|ano|anno|jaar|ar|vuosi|rok|год|年"),
    ("month", f"month(?:{_NAME}|{_CODE})?|monat|mois|mes|mese|maand|manad|maned|miesiac|месяц|月"),
    ("quarter", "quarter|qtr|quartal|trimestre|kwartaal"),
    ("week", f"(?:iso)?week{_CODE}?|wk|kw|woche|kalenderwoche|semaine|semana|settimana|vecka"),
    ("day", "day|dayofmonth|tag|jour|dia|giorno|dag|dzien|день|日"),
    ("calendar", "weekday(?:name)?|dayofweek|dayname|dow|wochentag"),
    ("calendar", "time|hours?|minute|zeit|uhrzeit|heure|hora|ora|timezone|dayofyear|weekofyear"),
    ("status", "(?:order|financial|payment|item|line|document)?(?:status|statut|estado|stato)"),
    ("kind", "(?:transaction|document|doc|entry|event|order|movement|sale|line)(?:type|kind)"),
    ("kind", "belegart|bewegungsart|type|typ|tipo"),
    (
        "order",
        "(?:(?:sales)?order|invoice|transaction|txn|receipt|ticket|document|doc|bill|entry|payment"
        "|beleg|rechnungs?|auftrags?|bestell|facture|commande|factura|fatura|fattura|pedido"
        f"|ordine|factuur|faktura){_CODE}?|{_CODE}{_OF}(?:facture|commande|factura|pedido)|num",
    ),
    ("row number", "id|no|nr|index|row|line|pos|position|unnamed0|ref|reference|referencia"),
    ("total", f"{_TOTAL}(?:general|geral|generale|complessivo|all|items|allitems|products)?"),
    ("total", "allitems|allproducts|average|avg|mean|mittelwert|moyenne|promedio|ytd"),
    ("money", ".*(?:revenue|amount|discounts?|umsatz|betrag|montant|importe|importo|bedrag)"),
    ("money", f"(?:net|gross|total|line)(?:sales|total|value|{_PRICE})|tax|taxes|vat|cost|profit"),
    ("money", "margin|balance|shipping|currency"),
    ("remark", ".*(?:customer|client|kunde|klant|cashier|employee|salesperson|salesrep).*"),
    ("remark", "remarks?|notes?|comments?|memo|bemerkung|unit|uom|einheit|unitofmeasure"),
    ("remark", "(?:is)?(?:holiday|promo|promotion|weekend)|temperature|weather"),
]
_PATTERNS = [(name, re.compile(pattern)) for name, pattern in _MEANINGS]
_TOTAL_WORD = re.compile(_TOTAL)
_ALL = re.compile("all(?:items|products)|average|mittelwert|moyenne|promedio")
_OF_ALL = re.compile(
    rf"grand|sub|sous|general|geral|generale|complessivo|all|sales|month(?:ly)?|\d{{4}}|{_QUANTITY}"
    f"|{_ITEM}"
)
_LETTERS = str.maketrans({"ł": "l", "ø": "o", "ı": "i", "đ": "d", "æ": "ae"})


def plain(text: str) -> str:
    """In lower case and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


def squeezed(heading: str) -> str:
    """Without case, accents, spaces, punctuation, or a remark in brackets."""
    text = plain(heading[:100]).replace("#", "no")
    return re.sub(r"[\W_]", "", re.sub(r"(?<=.)[(\[].*?[)\]]", "", text))


@lru_cache(maxsize=4096)
def ranked_meaning(heading: str) -> tuple[int, str]:
    """How early the heading matches, and what it means: "" if it is not known."""
    word = squeezed(heading)
    matches = ((rank, name) for rank, (name, form) in enumerate(_PATTERNS) if form.fullmatch(word))
    return next(matches, (len(_PATTERNS), ""))


def meaning(heading: str) -> str:
    return ranked_meaning(heading)[1]


def total_of(text: str) -> str | None:
    """What a label such as "Total for Tools" sums, squeezed: "" for all; None if no total."""
    words = re.findall(r"[^\W_]+", plain(text[:200]))
    if not words:
        return None
    if _TOTAL_WORD.fullmatch(words[0]):
        rest = words[2:] if words[1:2] in (["for"], ["of"], ["de"], ["fur"]) else words[1:]
    elif _TOTAL_WORD.fullmatch(words[-1]):
        rest = words[:-1]
    else:
        return "" if len(words) <= 2 and _ALL.fullmatch("".join(words)) else None
    whole = "".join(rest)
    return "" if _ALL.fullmatch(whole) or _OF_ALL.fullmatch(whole) else whole
