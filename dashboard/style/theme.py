"""Colours. Those named "--like-this" in a figure are looked up by the browser in assets/page.css, light or dark."""

SETTINGS = {
    "theme.baseFontSize": 15,
    "theme.baseRadius": "0.45rem",
    "theme.showWidgetBorder": True,
    "theme.light.primaryColor": "#1f6feb",
    "theme.light.backgroundColor": "#f6f7f9",
    "theme.light.secondaryBackgroundColor": "#ffffff",
    "theme.light.textColor": "#1b2430",
    "theme.light.borderColor": "#dde2e9",
    "theme.dark.primaryColor": "#3b82f6",
    "theme.dark.backgroundColor": "#0f141b",
    "theme.dark.secondaryBackgroundColor": "#171e28",
    "theme.dark.textColor": "#e3e8ef",
    "theme.dark.borderColor": "#2a3442",
}

# For products or customers: light enough for dark labels in both themes.
# Red and orange are kept for trouble and for heat.
PALETTE = ("#7fb2f0", "#6fcfbf", "#b9a3ee", "#a9cf72", "#e6c86a", "#e8a3cd", "#7ccbe6", "#c9b296", "#9fb0d6")
CLEAREST = 5  # the first so many are the easiest to tell apart
