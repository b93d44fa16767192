"""A plan to the planner's page, workbook and chart, and a simulation or a front to its page."""

FILES = ("schedule.csv", "schedule.xlsx", "summary.json", "gantt.png", "report.html")
FRONT_FILES = ("front.csv", "report.html")
SIMULATION_FILES = ("runs.csv", "summary.json", "report.html")
