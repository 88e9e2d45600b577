format: jb-book
root: book/index
parts:
  - caption: "Part I: The main course"
    numbered: 2
    chapters:
      - file: book/01-prerequisites/index
        sections:
          - file: book/01-prerequisites/probability
          - file: book/01-prerequisites/moments
          - file: book/01-prerequisites/conditioning
          - file: book/01-prerequisites/limits
          - file: book/01-prerequisites/summary
      - file: book/02-stationary-series/index
        sections:
          - file: book/02-stationary-series/models
          - file: book/02-stationary-series/stationarity
          - file: book/02-stationary-series/sample-acf
          - file: book/02-stationary-series/noise-tests
          - file: book/02-stationary-series/best-prediction
          - file: book/02-stationary-series/recursive-prediction
          - file: book/02-stationary-series/trend-seasonality
          - file: book/02-stationary-series/differencing
          - file: book/02-stationary-series/summary
      - file: book/03-linear-models/index
        sections:
          - file: book/03-linear-models/linear-processes
          - file: book/03-linear-models/arma
          - file: book/03-linear-models/acf-pacf
          - file: book/03-linear-models/preliminary-estimates
          - file: book/03-linear-models/maximum-likelihood
          - file: book/03-linear-models/order-selection
          - file: book/03-linear-models/forecasting
          - file: book/03-linear-models/sarima
          - file: book/03-linear-models/case-studies
          - file: book/03-linear-models/summary
      - file: book/04-volatility/index
        sections:
          - file: book/04-volatility/returns
          - file: book/04-volatility/garch
          - file: book/04-volatility/estimation
          - file: book/04-volatility/risk
          - file: book/04-volatility/extensions
          - file: book/04-volatility/sp500-study
          - file: book/04-volatility/summary
      - file: book/05-nonlinear-models/index
        sections:
          - file: book/05-nonlinear-models/threshold
          - file: book/05-nonlinear-models/markov-switching
          - file: book/05-nonlinear-models/nonlinearity-tests
          - file: book/05-nonlinear-models/nonparametric
          - file: book/05-nonlinear-models/evaluation
          - file: book/05-nonlinear-models/contest
          - file: book/05-nonlinear-models/summary
  - caption: "Part II: Further methods"
    numbered: 2
    chapters:
      - file: book/06-smoothing/index
        sections:
          - file: book/06-smoothing/exponential-smoothing
          - file: book/06-smoothing/holt-winters
          - file: book/06-smoothing/regression
          - file: book/06-smoothing/summary
      - file: book/07-frequency-domain/index
        sections:
          - file: book/07-frequency-domain/spectra
          - file: book/07-frequency-domain/estimation
          - file: book/07-frequency-domain/summary
      - file: book/08-state-space/index
        sections:
          - file: book/08-state-space/kalman
          - file: book/08-state-space/smoother
          - file: book/08-state-space/latent-volatility
          - file: book/08-state-space/summary
      - file: book/09-further-topics/index
        sections:
          - file: book/09-further-topics/long-memory
          - file: book/09-further-topics/several-series
          - file: book/09-further-topics/chaos
          - file: book/09-further-topics/summary
  - caption: Coursework
    chapters:
      - file: book/assignments/index
        sections:
          - file: book/assignments/01-prerequisites
          - file: book/assignments/02-stationary-series
          - file: book/assignments/03-linear-models
          - file: book/assignments/04-volatility
          - file: book/assignments/05-nonlinear-models
          - file: book/assignments/06-smoothing
          - file: book/assignments/07-frequency-domain
          - file: book/assignments/08-state-space
          - file: book/assignments/09-further-topics
          - file: book/assignments/project
  - caption: Reference
    chapters:
      - file: book/reference/notation
      - file: book/reference/conventions
      - file: book/reference/data
      - file: book/reference/api
      - file: book/reference/bibliography
  - caption: Manual
    chapters:
      - file: book/manual/using
      - file: book/manual/own-data
      - file: book/manual/teaching
      - file: book/manual/course-reference
      - file: book/manual/contributing
      - file: book/manual/performance
