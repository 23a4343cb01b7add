destination: .build/site

template:
  bootstrap: 5

reference:
- title: Describe the trial
  contents: [h2x2_design, h2x2_pilot, as_h2x2_design, plot.h2x2_design, print.h2x2_design]
- title: Find its size
  contents: [h2x2_power, h2x2_cheapest, h2x2_app, h2x2_plan, plot.h2x2_plan]
- title: Check and rehearse it
  contents: [h2x2_simulate, h2x2_data]
- title: Randomise it
  contents: [h2x2_randomise, as_h2x2_allocation, h2x2_lists, h2x2_export, h2x2_allocation]
- title: Analyse it
  contents: [h2x2_analyse, h2x2_analysis]
- title: Write it up
  contents: [h2x2_report, h2x2_table, h2x2_baseline, h2x2_flow, h2x2_label]
- title: Run scripts written for version 2.0.0
  contents: [calc.H2x2Factorial, table.H2x2Factorial, graph.H2x2Factorial, h2x2_corrections]
- title: Run scripts written for odr
  contents: [power.2.mod, od.2.mod]
- title: Options and limits
  contents: [H2x2Factorial-package]

articles:
- title: Start
  navbar: Start
  contents: [H2x2Factorial, find]
- title: Plan
  navbar: Plan
  contents: [designs, planning, assumptions, simulation, calculator]
- title: Run
  navbar: Run
  contents: [running, scripts]
- title: Look up
  navbar: Look up
  contents: [methods, performance]
