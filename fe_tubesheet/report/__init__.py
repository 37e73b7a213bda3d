"""Tables, plots, the HTML report and PyVista, all made from saved results."""
