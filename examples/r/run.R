# Runs a model and reads the result as a data frame. The command epikernel must be on the PATH.
epikernel <- function(...) {
  out <- tempfile(fileext = ".csv")
  on.exit(unlink(out))
  if (system2("epikernel", shQuote(c(..., "--out", out))) != 0) stop("epikernel failed")
  read.csv(out, check.names = FALSE, encoding = "UTF-8")
}

runs <- epikernel("run", "sir", "--output", "outcomes", "--sweep", "beta=0.2,0.4", "--seed", 1)
minor <- aggregate(cbind(share = R < 100) ~ beta, runs, mean)
print(minor)

# Theory gives gamma / beta. The bound is five standard errors.
stopifnot(abs(minor$share - 0.1 / minor$beta) < 0.08)
