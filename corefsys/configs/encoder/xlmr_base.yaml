name: FacebookAI/xlm-roberta-base
learning_rate: 7.0e-5
