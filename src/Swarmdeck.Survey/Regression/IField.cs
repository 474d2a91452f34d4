using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Regression;

/// <summary>The field at one point. The deviation is that of the field itself, without the noise of a reading.</summary>
internal readonly record struct Estimate(double Mean, double Std);

/// <summary>What some readings say of a field, under a kernel.</summary>
internal interface IField
{
    Matern Kernel { get; }

    /// <summary>How many readings it holds.</summary>
    int Count { get; }

    double LogLikelihood { get; }

    /// <summary>The means alone, which cost far less than deviations.</summary>
    double[] Means(params ReadOnlySpan<Vec2> at);

    Estimate[] Predict(params ReadOnlySpan<Vec2> at);

    /// <summary>Fields that the readings allow, each drawn jointly at some points that are near one another.</summary>
    IEnumerable<double[]> Draws(Vec2[] at, int count, Random random);

    /// <summary>Another field, which has one more reading.</summary>
    IField With(SurveyReading reading);
}
