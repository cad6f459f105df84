"""The linear step-up procedure."""

from fdrpower.core.model.procedure import Linear
from fdrpower.core.words import Citation

_IZMIRLIAN = Citation("Izmirlian", 2018, "arXiv:1801.03989")


class BenjaminiHochberg(Linear):
    name, title = "bh", "Benjamini-Hochberg"
    citation = Citation("Benjamini and Hochberg", 1995, "J R Stat Soc B 57:289")
    method_citations = {
        "exact": (Citation("Glueck et al.", 2008, "Int J Biostat 4:11"),),
        "asymptotic": (_IZMIRLIAN, Citation("Izmirlian", 2020, "Stat Probab Lett 160:108713")),
        "approximate": (_IZMIRLIAN,),
        "jung": (Citation("Jung", 2005, "Bioinformatics 21:3097"),),
    }
    needs_m, reducible, takes_pi0 = False, True, True
