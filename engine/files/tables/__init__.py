"""Tables as people save them, whatever they hold: cells, headings, numbers, dates and names."""
