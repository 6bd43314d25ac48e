# R-hat and effective sizes by R's posterior package, for DiagnosticsTest, which simulates the same chains:
#   Rscript benchmarks/peers/posterior_fixture.R > models/src/test/resources/comove/bayes/internal/posterior.csv

# Autoregressions on Lehmer's generator, floored to whole numbers so that both languages see the same ties.
# The first chain is scaled by `spread` and moved by `shift`; a small `grid` makes many ties.
simulate <- function(chains, draws, ar, shift, spread, grid) {
  values <- matrix(0, draws, chains)
  state <- 2021
  x <- 0
  for (at in seq_along(values)) {
    state <- (16807 * state) %% 2147483647
    x <- ar * x + (state / 2147483647 - 0.5)
    values[at] <- floor(grid * (if (at <= draws) spread * x + shift else x))
  }
  values
}

cases <- read.csv(text = "chains,draws,ar,shift,spread,grid
4,1000,0,0,1,1e6
4,1000,0.6,0,1,1e6
4,1000,0.98,0,1,1e6
4,1000,-0.3,0,1,1e6
4,1000,-0.9,0,1,1e6
4,500,0.5,0.5,1,1e6
4,500,0.5,0,3,1e6
3,333,0.8,0,2,1e6
2,101,0.3,0,3,1e6
1,750,0.7,0,1,1e6
4,400,0.7,0,1,8
8,21,0.9,0,1,1e6
8,10,0.2,0,1,1e6")

answers <- t(vapply(seq_len(nrow(cases)), function(row) {
  x <- do.call(simulate, cases[row, ])
  c(rhat = posterior::rhat(x), bulk = posterior::ess_bulk(x), tail = posterior::ess_tail(x))
}, numeric(3)))
cat("# posterior ", format(packageVersion("posterior")), ", by benchmarks/peers/posterior_fixture.R\n", sep = "")
write.csv(cbind(cases, answers), row.names = FALSE, quote = FALSE)
