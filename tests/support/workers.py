"""Work for the process pool, in a module that its workers can import."""

import os


def die_on_three(number):
    if number == 3:
        os._exit(9)
    return number


def die_the_first_time(path):
    if not path.exists():
        path.touch()
        os._exit(9)
    return path.name
