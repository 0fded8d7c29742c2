import { describeWith } from '../support/programs.ts';
import { testSeeds } from './judge.ts';

describeWith(['g++', 'gcc'], 'forward declarations, where includers lean on the definitions', () => {
  testSeeds({
    seeds: 4,
    style: { overInclusion: 0.85, leaning: 0.95 },
    forwardDeclare: true,
    shares: { definition: 0.5 },
  });
});
