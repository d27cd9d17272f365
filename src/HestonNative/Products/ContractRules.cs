using HestonNative.Products;

namespace HestonNative;

/// <summary>What the rest of the library asks of a contract's product.</summary>
internal static class ContractRules
{
    extension(OptionContract contract)
    {
        public Product Product => Product.Of(contract);

        /// <summary>Whether it is a call or a put on the last spot, and nothing more.</summary>
        public bool IsVanilla => contract.Product is Vanilla;

        /// <summary>What an option on the last spot pays there, if any barrier lets it.</summary>
        public double Payoff(double spot) =>
            (contract.Product as PlainOption ?? SingleStrikeOption.Of(contract.Type)).Payoff(contract, spot);

        public InvalidInputException? Conflict() => contract.Product.Conflict(contract);
    }

    extension(PricingRequest request)
    {
        /// <summary>The amount that tolerances are a fraction of.</summary>
        public double Unit => request.Contract.Product.Unit(request.Contract, request.Market);

        /// <summary>What exercise today would pay, or 0 if there is no such right.</summary>
        public double ExerciseValue =>
            request.Contract.Exercise.IsAllowedToday && !request.Contract.HasExpired && !request.HasTouched
                ? request.Contract.Payoff(request.Market.Spot)
                : 0;

        /// <summary>The request, if it is whole and its terms go together.</summary>
        public PricingRequest Checked()
        {
            if (request.Contract is null || request.Market is null || request.Model is null)
            {
                throw new InvalidInputException("request", "a request needs a contract, a market and a model");
            }

            return request.Contract.Conflict() is { } conflict ? throw conflict : request;
        }
    }
}
