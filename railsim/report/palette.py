"""The colours of the pictures and of the page."""

# Okabe and Ito's colours for colour-blind readers, less the red that conflicts need and the yellow that fades.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#222222")
BLUE, ORANGE, GREEN, PINK = COLOURS[:4]
CONFLICT = "#C4161C"
INK, FAINT, GRID = "#333A44", "#A9AFB8", "#E3E6EA"
TRACK_FILLS = {"Locked": "#B5D5EA", "Standing": BLUE, "No track": ORANGE, "Clash": CONFLICT}
_TINTS = {1: "#D9C06A", 3: "#B08AD0", 4: "#6FA3DC", 5: "#E08A9A", 6: "#58B5B5", 7: "#DB9A60", 8: "#8088A0"}
SECTION_FILLS = {tracks: f"{tint}22" for tracks, tint in _TINTS.items()}
"""The translucent paper behind a section, by its number of tracks. Double track is white."""
