"""A plan to the planner's page, workbook and chart."""

FILES = ("schedule.csv", "schedule.xlsx", "summary.json", "gantt.png", "report.html")
