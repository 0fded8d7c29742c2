import { describeWith } from '../support/programs.ts';
import { testSeeds } from './judge.ts';

describeWith(['g++', 'gcc'], 'a fix, where each declaration has a header of its own', () => {
  testSeeds({
    seeds: 8,
    style: { overInclusion: 0.05, leaning: 0.3 },
    forwardDeclare: false,
    shares: { plain: 0.9, lookalike: 0.6 },
  });
});
