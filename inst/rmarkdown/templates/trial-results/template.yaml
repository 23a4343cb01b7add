name: Trial results
description: A cluster trial's flow, baseline table, outcomes, subgroups and imputation.
create_dir: false
