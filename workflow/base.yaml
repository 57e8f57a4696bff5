# Snakemake leaves this file out under --replace-workflow-config, and in a module that is given its
# config. posbind then leaves out the file that is named here too.
posbind_configfile: config/config.yaml
