usage:
  mandatory-flags:
    desc: Install the Python package of this repository beside Snakemake first, with `pip install .`
    flags: ""
  software-stack-deployment:
    conda: false
    apptainer: false
    apptainer+conda: false
  report: true
