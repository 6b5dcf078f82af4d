"""The colours of the pictures and of the page."""

# Okabe and Ito's colours for colour-blind readers, less the red that conflicts need and the yellow that fades.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#222222")
BLUE, ORANGE, GREEN, PINK = COLOURS[:4]
CONFLICT = "#C4161C"
INK, FAINT, GRID = "#333A44", "#A9AFB8", "#E3E6EA"
TRACK_FILLS = {"Locked": "#B5D5EA", "Standing": BLUE, "No track": ORANGE, "Clash": CONFLICT}
