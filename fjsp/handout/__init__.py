"""A plan to the planner's page, workbook and chart, and a simulation to its page."""

FILES = ("schedule.csv", "schedule.xlsx", "summary.json", "gantt.png", "report.html")
SIMULATION_FILES = ("runs.csv", "summary.json", "report.html")
