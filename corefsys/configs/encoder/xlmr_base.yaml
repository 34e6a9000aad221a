name: FacebookAI/xlm-roberta-base
learning_rate: 1.0e-4
