"""HTML that needs no network: a plan's report, a study's page, and a summary for notebooks."""
