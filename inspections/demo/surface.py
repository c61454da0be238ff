from inspections.models import Site


def build(terminal: Site, station: Site) -> None:
    pass
