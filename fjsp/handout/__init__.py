"""A plan to the planner's page, workbook and chart."""
