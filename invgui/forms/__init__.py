"""The forms: what each field is (no Qt), and the widgets that edit them."""
