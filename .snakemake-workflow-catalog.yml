usage:
  mandatory-flags:
    desc: >-
      First install the Python package beside Snakemake, from the repository and revision that the module in
      `workflow/Snakefile` names. Put its URL and its tag, branch or commit into `pip install "git+URL@REVISION"`.
    flags: ""
  software-stack-deployment:
    conda: false
    apptainer: false
    apptainer+conda: false
  report: true
