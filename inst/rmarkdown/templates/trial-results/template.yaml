name: Trial results
description: The methods and results of a cluster trial's planned analysis.
create_dir: false
