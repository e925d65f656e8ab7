"""Turn the results of model selection and of the null tests into English sentences."""
