name: Sample size justification
description: The sample size section of a protocol for a hierarchical 2x2 factorial trial.
create_dir: false
