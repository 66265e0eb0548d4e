"""LaTeX to the MathML that browsers draw."""

from html import unescape
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element


def mathml(tex: str, displayed: bool) -> str:
    if not tex:
        return ""
    root = convert_to_element(tex)
    root.attrib = {"displaystyle": "true"} if displayed else {}
    # The library's own serialiser unescapes the whole result, which would turn text into markup.
    for element in root.iter():
        element.text = element.text and unescape(element.text)
    return tostring(root, encoding="unicode", short_empty_elements=False)
