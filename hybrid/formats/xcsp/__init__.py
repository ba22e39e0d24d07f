"""XCSP 2.0 and 2.1, from Roussel and Lecoutre's "XML Representation of Constraint Networks"."""

import warnings

from ...model.model import Model
from ..source import Source, first_few
from ..xml_tree import Element, read_xml, root_tag
from .build import build_model

SUFFIX = ".xml"


def recognises(source: Source) -> bool:
    return root_tag(source) == "instance"


def parse(source: Source) -> Model:
    return read_xml(source, "instance", lambda root: _model(source, root))


def _model(source: Source, root: Element) -> Model:
    """A cut file is no valid XML, so a wrong count shows no more than a careless writer."""
    model = build_model(root, source.name)
    counted = (element for section in root.children for element in (section, *section.children))
    if wrong := [f"line {element.line}: {element.miscount}" for element in counted if element.miscount]:
        warnings.warn(f"{source.path} is read as it stands, but counts wrongly: {first_few(wrong, '; ')}", stacklevel=2)
    return model
