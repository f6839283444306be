"""What the words in a column of statuses or of types say about a row."""

from __future__ import annotations

import re
from collections.abc import Iterable

from engine.files.tables.grid import Cell, as_text
from engine.files.tables.trade_words import MONEY
from engine.files.tables.vocabulary import squeezed

_UNDONE = re.compile(
    "(wc|order)?(cancell?ed.*|cancel|void(ed)?|refunded|returned|failed|draft|rejected|deleted)"
    "|storniert|annulee?|cancelad[oa]|anulad[oa]|annullat[oa]|geannuleerd|anulowan[eay]|отменен"
)
_KINDS = {
    "return": "(sales?|customer)?(returns?|refund|credit(memo|note)?)(receipt|shipment)?|gutschrift"
    "|retoure?|avoir|devolucion|devolucao|reso|zwrot|возврат|退货",
    "other": "purchase.*|.*transfer|.*adj(mt|ust|ustment)|output|estimate|quote|einkauf|umlagerung"
    "|achat|compra|goods(receipt|received|in)|grn|stock(in|count|take|reconciliation)|restock"
    "|opening(stock|balance)?|scrap|writeoff|wareneingang|inventur"
    f"|.*forecast|budget|plan|target|prognose|(net|sales|sumof)?{MONEY}|price|margin",
    "out": "out|issues?|outbound|outgoing|(stock|goods)(out|issue)|abgang|ausgang|warenausgang"
    "|sortie|salida|saida|uscita|расход",
    "in": "in|receipts?|received|inbound|incoming|zugang|eingang|entree|entrada|entrata|приход",
    "sale": "sales?|sold|(sales)?(invoice|shipment|order)|salesreceipt|deliverynote|verkauf|vente"
    "|venta|venda|vendita|продажа|销售",
}
_PATTERNS = {kind: re.compile(words) for kind, words in _KINDS.items()}


def is_undone(status: Cell) -> bool:
    return bool(_UNDONE.fullmatch(squeezed(as_text(status))))


def kinds_of(types: Iterable[Cell]) -> list[str]:
    """For each: "sale", "return", "other" for what is no sale, or "" if the word is not known."""
    words = (squeezed(as_text(cell)) for cell in types)
    kinds = [next((k for k, form in _PATTERNS.items() if form.fullmatch(w)), "") for w in words]
    # A till calls a sale a receipt. It is goods coming in only where others go out.
    settled = {"out": "sale", "in": "other" if {"out", "sale"}.intersection(kinds) else ""}
    return [settled.get(kind, kind) for kind in kinds]
