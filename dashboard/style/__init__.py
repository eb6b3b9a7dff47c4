"""In: values and users' text. Out: safe HTML, wording and colours."""
