"""Results for people and for programs: terminal, JSON, JUnit, SARIF, graphs, the dashboard."""
