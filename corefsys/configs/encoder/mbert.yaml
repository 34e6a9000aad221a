name: google-bert/bert-base-multilingual-cased
learning_rate: 6.0e-5
