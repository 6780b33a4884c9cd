"""Citations that several models share."""

PENG_ZHOU = "Peng and Zhou (2024), doi:10.13052/ejcm2642-2085.3262"
MAGBOOL = "Magbool and El-Abbasy (2025), doi:10.2478/msp-2025-0034"
MARINHO = "Marinho and Moreno (1999), doi:10.5169/seals-62897"
MALIOVANA = 'Maliovana, "Strength of higher strength concrete elements under shear action"'
EUROCODE_2 = "EN 1992-1-1:2004"
