"""An answer's text in one spelling, with whatever stands inside brackets hidden from those who cut it up."""

import re
import unicodedata

from dtsym.parsing.vocabulary import GREEK_SIGNS

_PARTING = ",;\n =≈<>≤≥≠∈:.&\\"
_MARKS = [(sign, chr(0xE000 + place)) for place, sign in enumerate(_PARTING)]
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_BRACKET = re.compile(r"(\\begin\s*\{\w+\}|[(\[{⌊⌈])|(\\end\s*\{\w+\}|[)\]}⌋⌉])")
_END = r"(?![A-Za-z])"
_TERM = r"(?:[^(),;\[\]]|\([^()]*\))+"
_INTERVAL = rf"([(\[\]])({_TERM}),({_TERM})([)\]\[])"

_SPELLINGS = [
    (r"\r\n?", "\n"),
    (r"(?m)^% ", ""),
    (r"\\(?:left|right)\s*\\\{\s*\\begin\s*\{array\}\s*\{[lcr ]*\}", r"\\begin{cases}"),
    (r"\\end\s*\{array\}\s*\\right\.", r"\\end{cases}"),
    (r"\\\\\[[0-9.]+[a-z]{2}\]", r"\\\\"),
    (r"\\(?:begin|end)\s*\{(?:align(?:ed)?|equation|gather(?:ed)?|split)\*?\}|&(?=\s*(?:=|\\approx))", " "),
    (rf"\$|(?<!\\)\\[()\[\]!]|\\(?:left|right)\.|\\(?:left|right|[bB]igg?[lr]?|displaystyle){_END}", ""),
    (r"\\(?:operatorname|mathrm)\s*\{([A-Za-z]{2,}2?)\}(?![_^])(?<!_\\mathrm\{..\})(\(?)", r" \1 \2"),
    (r" atan2 +", " atan2"),
    (r"_(\{?)\\(?:text|mathrm)\s*\{(\w+)\}", r"_\1{\2}"),
    (r"_\{\{(\w+)\}\}", r"_{\1}"),
    (r"\\(?:text(?:rm|it|bf)?|mbox)\s*\{([^{}]*)\}", r" \1 "),
    (r"\\mathbb\s*\{([NZRC])\}", r"\1"),
    (r"\{\(((?:[^(){}]|\{[^{}]*\})*)\)_\{([^{}]*)\}\}", r"rising(\1, \2)"),
    (r"(?<!\\)\\[,;: ]|[^\S\n]", " "),
    (r" {3,}", "  "),
    (rf"\\[lr]?vert{_END} ?", "|"),
    (rf"<=|[⩽≦]|\\le(?:q|qslant)?{_END}", "≤"),
    (rf"(?<!=)>=|[⩾≧]|\\ge(?:q|qslant)?{_END}", "≥"),
    (rf"(?<![\w)])!=|!=(?! )|/=|<>|\\neq?{_END}", "≠"),
    (rf"~=|[≃≅]|\\(?:approx|simeq){_END}", "≈"),
    (rf"==>|=>|[⇒⟹∴]|\\(?:Rightarrow|implies|therefore){_END}", " so "),
    (rf"<=>|[⇔⟺]|\\(?:iff|Leftrightarrow){_END}", " iff "),
    (r"==|:=", "="),
    (rf"\\lt{_END}", "<"),
    (rf"\\gt{_END}", ">"),
    (rf"\\in{_END}|\bin(?= *[(\[][^,]*,)", "∈"),
    (rf"\\infty{_END}", "∞"),
    (rf"\\cup{_END}", "∪"),
    (rf"∀|\\forall{_END}", " for all "),
    (rf"\+/-|\\pm{_END}", "±"),
    (rf"\\angle{_END}", "∠"),
    (rf"\\(?:[lc]?dots){_END}|\.\.\.|⋯", "…"),
    (r"[−–]", "-"),
    (
        r"\b([A-Za-z]\w?) (?:is|lies) (?:strictly )?between (-?[0-9./]+) and (-?[0-9./]*[0-9])"
        r"(?= *(?:[,;\n]|\.?\s*\Z))",
        r"\2 < \1 < \3",
    ),
    (rf"\bpow(?:er)?\(({_TERM}),({_TERM})\)", r"((\1)^(\2))"),
    (r"(?<=[0-9π)]) *(?:radians|rad)\b(?!/)", ""),
    (r"(?<=[0-9)]) x (?=[0-9]|\((?![knt]\b))", " * "),
    (r"(?<![\w.])([A-Za-zλ])(?:_?([0-9]),([0-9])|([₀-₉]),([₀-₉]))(?= *[=≈])", r"\1_{\2\4,\3\5}"),
    (r"\A\s*(?:Part +\w+ *:|\(?[a-h]\)(?= +[A-Za-z]\S* *=)|[0-9][.)](?= +[A-Za-z]\S* *=))", ""),
    (r"(?<=[-+*/·^=≈]) *\n|\n *(?=[+*/·=≈]|- )", " "),
]
_PATTERNS = [(re.compile(pattern), plain) for pattern, plain in _SPELLINGS]
_COUNTING = re.compile(
    r"\b([knm]) *= *((?:-?[0-9]{1,9} *, *)+)"
    r"(?:…(?: *, *(-?[0-9]{1,9})(?= *(?:[,;\n)}]|\.?\s*\Z)))?"
    r"|(-?[0-9]{1,9})(?= *(?:[…;\n)}]|\\\\|\.?\s*\Z))( *…)?)"
)
_ROOT_LETTERS = ("mu", "nu", "rho", "xi", "kappa", "chi", "psi", "eta")
_ROOT_SUM = re.compile(r"RootSum(?=\(([^,]+), *Lambda\((\w+),)")
_CONDITION = re.compile(r"[<>≤≥≠=]|\b(?:if|for|when|otherwise|else|even|odd)\b")


def hidden(text: str) -> str:
    for sign, mark in _MARKS:  # On a long text this is far quicker than `translate`.
        text = text.replace(sign, mark)
    return text


def revealed(text: str) -> str:
    for sign, mark in _MARKS:
        text = text.replace(mark, sign)
    return text


def groups_in(text: str) -> list[tuple[int, int, int, int]]:
    """For each outermost pair of brackets: its start, the start and end of its content, and its end."""
    found, depth, opening = [], 0, (0, 0)
    for bracket in _BRACKET.finditer(text):
        if bracket[1]:
            opening, depth = opening if depth else bracket.span(), depth + 1
        elif depth and not (depth := depth - 1):
            found.append((*opening, *bracket.span()))
    return found


def masked(text: str) -> str:
    """The same length, with no mark inside a bracket that could part two claims."""
    pieces, place = [], 0
    for start, _, _, end in groups_in(text):
        pieces += [text[place:start], hidden(text[start:end])]
        place = end
    return "".join([*pieces, text[place:]])


def without_currency(text: str) -> tuple[str, list[str]]:
    """With each sum of money as a bare number, and those numbers. Dollar signs in pairs enclose LaTeX."""
    is_dollar = len(re.findall(r"(?<!\\)\$", text)) % 2 or re.search(r"\$[0-9][^$]*[ =]\$[0-9]", text)
    sign = r"(?:[£€¥₹]|\\\$|\\pounds" + (r"|\$)" if is_dollar else ")")
    amount = r"(?:[0-9]{1,3}(?:,[0-9]{3})+(?![0-9])|[0-9]+)(?:\.[0-9]+)?"
    amounts: list[str] = []

    def bare(match: re.Match[str]) -> str:
        amounts.append((match[1] or match[2]).replace(",", ""))
        return amounts[-1]

    return re.sub(rf"{sign} ?(-?{amount})|(?<![0-9.,])({amount}) ?[£€]", bare, text), amounts


def plain(text: str) -> str:
    text = revealed(text.translate(_FULL_WIDTH))
    for pattern, spelling in _PATTERNS:
        text = pattern.sub(spelling, text)
    return text


def laid_out(text: str) -> str:
    """Plain text, masked, with its cases, asides, intervals and counted ranges as ordinary clauses."""
    text = re.sub(rf"([^\s,;(]{{1,30}}) *∈ *((?:{_INTERVAL}(?: *[∪U] *)?)+)", _intervals, text)
    text = re.sub(r"\b([knm]) *∈ *\\?\{([-0-9, …]+)\\?\}", r"\1 = \2 ", text)
    text = masked(_opened(_opened(_COUNTING.sub(_counted, text))))
    return re.sub(r",? *\\q?quad\b", ", ", text.replace(",\\quad ", ",\n").replace("\\\\", "\n"))


def _intervals(match: re.Match[str]) -> str:
    chains = [
        f"{low} {'≤' if opening == '[' else '<'} {match[1]} {'≤' if closing == ']' else '<'} {high}"
        for opening, low, high, closing in re.findall(_INTERVAL, match[2])
    ]
    return " or ".join(chains)


def _counted(match: re.Match[str]) -> str:
    """k = 1, 3, 5, … as bounds and a remainder."""
    k, numbers = match[1], [int(each) for each in re.findall(r"-?[0-9]+", f"{match[2]} {match[4] or ''}")]
    first, stride = numbers[0], numbers[1] - numbers[0] if numbers[1:] else 1
    if not stride or numbers != list(range(first, numbers[-1] + stride, stride)):
        return match[0]
    last = match[3] or (None if match[5] else match[4])
    low, high = (first, last) if stride > 0 else (last, first)
    bounds = f"{k} ≥ {low}" if high is None else f"{k} ≤ {high}" if low is None else f"{low} ≤ {k} ≤ {high}"
    return bounds if abs(stride) == 1 else f"{bounds} and {k} mod {abs(stride)} = {first % abs(stride)}"


def _opened(text: str) -> str:
    """Without a box, the braces of a whole formula by cases, or the brackets of a closing aside."""
    for start, inner, outer, end in reversed(groups_in(text)):
        before, content, after = text[:start], text[inner:outer].removesuffix("\\"), text[end:]
        opening, top = text[start:inner], masked(content)
        is_last = re.match(r" *(?:[,;.\n]|\\q?quad|\Z|(?:for|where|provided|and|so|but)\b)", after)
        is_whole_side = re.search(r"(?:\A|[=≈:\n]) *\\?\Z", before)
        if before.endswith("\\boxed"):
            text = before.removesuffix("\\boxed") + content + after
        elif opening == "(" and is_last and _is_aside(text, start, top):
            text = f"{before}, {content}{after}"
        elif is_last and _CONDITION.search(top) and is_whole_side and (opening == "{" or "cases" in opening):
            rows = revealed(top.replace("&", ", ").replace("\\\\", "; ").replace("\n", "; "))
            joint = r"\A(?: |,|\\q?quad|for\b)*(?=(?:-?[0-9]+ *[<≤] *)?[knt] *[<>≤≥])"
            text = before.removesuffix("\\") + rows + re.sub(joint, " provided ", after)
    return text


def _is_aside(text: str, start: int, content: str) -> bool:
    is_worded = re.match(
        r"(?i) *(?:ROC|period|for|if|since|because|as|where|with|all|not|the|[a-z]+ly)\b", content
    )
    is_spaced = not text[:start].strip() or text[start - 1] in " \n"
    return is_spaced and bool(is_worded or re.search("[<>≤≥≠∈]", content))


def with_named_roots(formula: str) -> tuple[str, list[str]]:
    """SymPy's RootSum(f(x), Lambda(x, g(x))) as a Σ over named roots, and the clauses that name them."""
    names, letters = set(re.findall("[a-z]+", formula)), dict[tuple[str, int], str]()
    spare = (name for name in _ROOT_LETTERS if name not in names)
    while (match := _ROOT_SUM.search(formula)) and (groups := groups_in(formula[match.end() :])):
        rest, variable = formula[match.end() :], rf"\b(?:{match[2]}|{match[2].partition('_')[0]})\b"
        degree = max(map(int, re.findall(rf"{variable}\*\*([0-9]{{1,3}})", match[1])), default=1)
        body, polynomial = rest[: groups[0][2]].split(",", 2)[2].rstrip(), re.sub(variable, "@", match[1])
        if not (letter := letters.get((polynomial, degree)) or next(spare, "")) or body[-1:] != ")":
            break
        letters[polynomial, degree], term = letter, re.sub(variable, f"{letter}_m", body[:-1])
        formula = f"{formula[: match.start()]}(Σ_{{m=1}}^{{{degree}}} ({term})){rest[groups[0][3] :]}"
    return formula, [
        f"{', '.join(f'{letter}_{n + 1}' for n in range(degree))} are the roots of {f.replace('@', letter)}"
        for (f, degree), letter in letters.items()
    ]


def compact(label: str) -> str:
    """A name in one spelling, whether it was typed as text, in Unicode or in LaTeX."""
    label = re.sub("[⁰¹²³⁴-⁹⁺⁻ⁿᵏ]+", r"^(\g<0>)", revealed(label)).replace("ᵀ", "^T")
    label = re.sub("[₀-₉₋ₙₖₚₕ]+", r"_(\g<0>)", label)
    label = re.sub(r"\\(?:hat|bar|tilde|mathbf|boldsymbol|mathcal)\s*", "", label)
    label = re.sub("[\u0300-\u0306]", "", unicodedata.normalize("NFKD", label)).replace("−", "-")
    label = "".join(GREEK_SIGNS.get(sign, sign) for sign in label if sign not in " \\*·")
    label = label.translate(str.maketrans("{}[]", "()()")).replace("varphi", "phi").replace("∞", "oo")
    return re.sub(r"(^|[_^])\((-?\w+)\)", r"\1\2", label)
