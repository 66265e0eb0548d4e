"""LaTeX to the MathML that browsers draw, with TeX's spacing put back where the converter drops it."""

import re
from html import unescape
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element

from dtsym.render.formulas.boxes import DELIMITERS

# Commands that the converter passes through as they are, in some places or in all.
_UNCONVERTED = {command: mark for mark, command in DELIMITERS.items()}
_CLOSING = tuple(")]}|‖⌋⌉!′")
_UNSPACED = {"lspace": "0", "rspace": "0"}
_SCRIPTED = ("msub", "msup", "msubsup")


def mathml(tex: str, displayed: bool) -> str:
    if not tex:
        return ""
    root = convert_to_element(
        re.sub(r"(?<=\\\\)\[[0-9.]+ex\]|\\!", "", tex), display="block" if displayed else "inline"
    )
    root.attrib = {"displaystyle": "true"} if displayed else {}
    for element in root.iter():
        _repair(element)
    for row in [element for element in root.iter() if element.tag in ("mrow", "mtd", "mstyle")]:
        _space(row)
    # The converter's own serialiser unescapes the whole result, which would turn text into markup.
    return tostring(root, encoding="unicode", short_empty_elements=False)


def _repair(element: Element) -> None:
    text = unescape(element.text or "")
    element.text = text = _UNCONVERTED.get(text, text)
    if element.tag in ("mi", "mo") and re.fullmatch(r"\\?[A-Za-z]{2,}", text):
        element.tag, element.text, element.attrib = "mi", text.lstrip("\\"), {}
    elif element.tag == "mi" and re.fullmatch("[Α-Ω]", text):
        element.set("mathvariant", "normal")
    elif element.tag == "mtd" and any(child.tag == "mstyle" for child in element):
        element.set("displaystyle", "true")
    elif element.tag == "mo" and text == "/":
        element.attrib |= _UNSPACED
    elif element.tag in (*_SCRIPTED, "munder", "munderover"):
        for operator in (operator for script in element[1:] for operator in script.iter("mo")):
            operator.attrib |= _UNSPACED
        if element[0].text == "lim":
            element.tag = "munder"


def _core(element: Element) -> Element:
    return element[0] if element.tag in (*_SCRIPTED, "munder") else element


def _is_function(element: Element) -> bool:
    return _core(element).tag == "mi" and len(_core(element).text or "") > 1


def _ends_operand(element: Element) -> bool:
    return element.tag not in ("mo", "mspace", "mstyle") or element.text in _CLOSING


def _space(row: Element) -> None:
    children: list[Element] = []
    for child in row:
        after_operand = bool(children) and _ends_operand(children[-1])
        if child.tag == "mo" and child.text == "−" and not after_operand:
            child.attrib |= _UNSPACED
        if after_operand and (
            _is_function(child) or (_is_function(children[-1]) and _core(child).tag in ("mi", "mn"))
        ):
            children.append(Element("mspace", width="0.17em"))
        children.append(child)
    row[:] = children
