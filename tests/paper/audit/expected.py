"""The verdicts that the audit has reached, so that a change in any of them is noticed."""

_IDS = {
    "exact": """Table1.c Table1.gamma Table2.Gamma_0 Table2.alpha_1 Table2.alpha_2 Table3.P 10a 10c
        12a 12b A.9 A.10 A.13 A.20 A.21 A.23 A.30 B.4c B.9 B.15 B.18 text.one_alpha text.no_drift
        text.sideband_count text.henry text.not_gaussian""",
    "asymptotic": "Table2.Omega",
    "convention": """Table1.R 10b 11a 11b 11c 14 A.1a A.1b A.1c A.4a A.4b A.4c A.12 A.25 B.10 B.11b
        B.11c B.13a B.13b B.13c B.21 B.23 B.38 text.fdt text.definite_root""",
    "assumption": "1a 1b 3 4 5 6 16 B.1",
    "definition": """2 8 Table1.epsilon Table3.A Table3.B A.2a A.2b A.2c A.3 A.6 A.15 A.29a A.29b
        A.29c B.2 B.6 B.7 B.12a B.12b B.12c B.22 B.31 B.39 B.46a B.46b B.46c""",
}
NOT_WRONG = {number: verdict for verdict, ids in _IDS.items() for number in ids.split()}
