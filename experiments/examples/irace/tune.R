# Tunes simulated annealing with irace, and judges the result on other instances. Usage: Rscript tune.R [TRIALS]
#
# Run it in this folder, with tourbench on the PATH. On Debian, irace is the package r-cran-irace.

library(irace)

trials <- as.integer(c(commandArgs(trailingOnly = TRUE), 1000)[1])
scenario <- defaultScenario(list(
  targetRunner = "./target-runner",
  instances = paste0("training/", 1:20),
  maxExperiments = trials,
  seed = 1,
  logFile = ""
))
elites <- irace(scenario = scenario, parameters = readParameters("parameters.txt"))
best <- removeConfigurationsMetaData(elites[1, ])

# The winner of a race is partly lucky, so the claim rests on instances that irace has never seen.
writeLines(c(
  'name = "irace"',
  'trials = 2',
  'instances = [{ generate = "uniform", cities = 100, count = 50, seed = 2 }]',
  'stop = { evaluations = 50_000 }',
  'compare = [["tuned", "default"]]',
  '[[methods]]', 'label = "default"', 'algorithm = "sa"',
  '[[methods]]', 'label = "tuned"', 'algorithm = "sa"',
  '[methods.params]', paste(names(best), "=", best)
), "test.toml")
quit(status = system2("tourbench", c("run", "test.toml")))
